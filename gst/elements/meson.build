element_sources = files('dacproperties.c', 'peerhints.c', 'plugin.c',
  'presets.c', 'propertytable.c', 'report.c', 'samplepool.c', 'waveformcaps.c')
subdir('base')
subdir('dac')
subdir('fitter')
subdir('sink')
subdir('chip')
subdir('adc')
subdir('filesrc')
subdir('filesink')
if cairo_dep.found()
  subdir('scope')
endif

plugin = shared_module('gstvideodac', element_sources,
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0')
plugin_dir = meson.current_build_dir()

meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir}, method: 'prepend')
