subdir('unit')
if not lib_only
  subdir('rig')
endif
