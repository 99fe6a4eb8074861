support_lib = static_library('test-support', 'support.c',
  dependencies: [core_dep, check_dep, app_dep])
support_dep = declare_dependency(link_with: support_lib,
  include_directories: '.',
  dependencies: [core_dep, check_dep, app_dep])

# Each folder sets `suites`, a list of names with one C file each, and may set
# `shared`, the sources that all of them need.
foreach area : ['elements', 'dac', 'sink', 'fit', 'chip', 'board', 'adc',
    'verdict', 'filesrc', 'filesink', 'scope', 'tool']
  suites = []
  shared = []
  if area != 'scope' or cairo_dep.found()
    subdir(area)
  endif
  foreach suite : suites
    name = '@0@-@1@'.format(area, suite)
    test(name,
      executable(name, area / suite + '.c', shared, dependencies: support_dep),
      suite: area, env: test_env, depends: [plugin, check_tool],
      timeout: 900)
  endforeach
endforeach
