orc_sources = files('kernels.c', 'plain.c')
orc_headers = []
orc_libs = []
if not have_orc
  subdir_done()
endif

plugin_deps += orc_dep
generated = []
foreach stage : ['unpack', 'codes', 'currents']
  orcc_command = [orcc, '--include', 'glib.h',
    '--init-function', 'vdac_orc_init_' + stage, '-o', '@OUTPUT@', '@INPUT@']
  orc_headers += custom_target(input: stage + '.orc',
    output: 'vdac-@0@.h'.format(stage), command: orcc_command + '--header')
  generated += custom_target(input: stage + '.orc',
    output: 'vdac-@0@.c'.format(stage),
    command: orcc_command + '--implementation')
endforeach

# orcc's C reads words at any address, and is not ours to keep free of warnings.
orc_libs = static_library('videodac-orc', generated,
  c_args: cc.get_supported_arguments('-w', '-fno-sanitize=alignment'),
  dependencies: [gst_dep, orc_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true)
