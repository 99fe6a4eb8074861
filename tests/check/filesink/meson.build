suites = ['failures', 'interrupted', 'range', 'text', 'tools']
if json_dep.found()
  suites += 'sigmf'
endif
if sndfile_dep.found()
  suites += 'wav'
endif
shared = files('files.c')
