subdir('unit')
if not lib_only
  subdir('fuzz')
  subdir('rig')
endif
