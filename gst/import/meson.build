core_sources += files('detect.c', 'number.c', 'pins.c', 'raw.c', 'reader.c',
  'signalmap.c', 'source.c')
subdir('table')
subdir('vcd')
if json_dep.found()
  core_sources += files('sigmf.c')
endif
if sndfile_dep.found()
  core_sources += files('wav.c')
endif
