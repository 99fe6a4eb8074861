# From the folder of the installed program, so that the prefix may move.
up_to_prefix = ''
foreach part : get_option('bindir').split('/')
  up_to_prefix = up_to_prefix / '..'
endforeach

check_tool = executable('videodac-check',
  'json.c', 'options.c', 'pipeline.c', 'report.c', 'summary.c',
  'videodac-check.c',
  c_args: [
    '-DBUILT_PLUGIN_DIR="../elements"',
    '-DINSTALLED_PLUGIN_DIR="@0@"'.format(
      up_to_prefix / get_option('libdir') / 'gstreamer-1.0'),
    '-DPLUGIN_FILE="@0@"'.format(import('fs').name(plugin.full_path())),
  ],
  include_directories: plugin_inc,
  dependencies: [gst_dep, cc.find_library('m', required: false),
    dependency('gstreamer-video-1.0', include_type: 'system')],
  install: true)
install_man('videodac-check.1')
