project('gst-videodac', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.62',
  default_options: ['buildtype=debugoptimized', 'c_std=gnu11',
    'warning_level=2'])

if host_machine.endian() != 'little'
  error('Waveforms are F32LE: only little-endian processors are supported')
endif

cc = meson.get_compiler('c')
gst_req = '>= 1.22'

gst_dep = dependency('gstreamer-1.0', version: gst_req,
  include_type: 'system')
plugin_deps = [gst_dep, cc.find_library('m', required: false)]
foreach library : ['base', 'video', 'audio', 'fft']
  plugin_deps += dependency('gstreamer-@0@-1.0'.format(library),
    version: gst_req, include_type: 'system')
endforeach

orc_dep = dependency('orc-0.4', version: '>= 0.4.33',
  required: get_option('orc'), include_type: 'system')
orcc = find_program('orcc', required: get_option('orc'))
have_orc = orc_dep.found() and orcc.found()
cairo_dep = dependency('cairo', required: get_option('scope'),
  include_type: 'system')
json_dep = dependency('json-glib-1.0', required: get_option('sigmf'),
  include_type: 'system')
sndfile_dep = dependency('sndfile', required: get_option('wav'),
  include_type: 'system')
gio_dep = dependency('gio-2.0', include_type: 'system')
plugin_deps += [cairo_dep, json_dep, sndfile_dep, gio_dep]

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set('HAVE_ORC', have_orc)
config.set('HAVE_CAIRO', cairo_dep.found())
config.set('HAVE_JSON_GLIB', json_dep.found())
config.set('HAVE_SNDFILE', sndfile_dep.found())
configure_file(output: 'config.h', configuration: config)

# Without fused multiply-add, every code path rounds alike on every processor.
add_project_arguments(cc.get_supported_arguments('-ffp-contract=off',
  '-fno-math-errno', '-Wno-unused-parameter', '-Wmissing-prototypes',
  '-Wshadow', '-Wvla'), language: 'c')

plugin_inc = include_directories('.', 'gst')

subdir('orc')
subdir('gst')
if get_option('examples').allowed()
  subdir('examples')
endif
if get_option('tests').allowed()
  subdir('tests')
endif

summary({
  'ORC kernels': have_orc,
  'videodacscope': cairo_dep.found(),
  'SigMF files': json_dep.found(),
  'WAV files': sndfile_dep.found(),
  'GST_PLUGIN_PATH after installing':
    get_option('prefix') / get_option('libdir') / 'gstreamer-1.0',
}, bool_yn: true)
