# Everything but the elements, as a library that the tests link too.
core_sources = []
subdir('common')
subdir('chip')
subdir('raster')
subdir('analog')
subdir('receiver')
subdir('plan')
subdir('render')
subdir('fit')
subdir('import')
subdir('export')
if cairo_dep.found()
  subdir('scope')
endif

core_lib = static_library('videodac-core', core_sources, orc_sources,
  orc_headers,
  link_with: orc_libs,
  c_args: cc.get_supported_arguments('-fvect-cost-model=dynamic'),
  include_directories: plugin_inc,
  dependencies: plugin_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)
core_dep = declare_dependency(link_with: core_lib,
  sources: orc_headers,
  include_directories: plugin_inc,
  dependencies: plugin_deps)

subdir('elements')
subdir('tools')
