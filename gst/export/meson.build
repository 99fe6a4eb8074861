core_sources += files('linefinder.c', 'outfile.c', 'recorder.c', 'text.c',
  'writer.c')
if json_dep.found()
  core_sources += files('sigmf.c')
endif
if sndfile_dep.found()
  core_sources += files('wav.c')
endif
