# the rig
