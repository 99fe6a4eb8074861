check_dep = dependency('gstreamer-check-1.0', version: gst_req,
  required: get_option('tests'), include_type: 'system')
app_dep = dependency('gstreamer-app-1.0', version: gst_req,
  required: get_option('tests'), include_type: 'system')
if not check_dep.found() or not app_dep.found()
  subdir_done()
endif

# A private registry, with the plugin from this build.
test_env = environment({
  'GST_PLUGIN_PATH_1_0': plugin_dir,
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'CK_DEFAULT_TIMEOUT': '180',
  'G_SLICE': 'always-malloc',
  'VIDEODAC_SOURCE_DIR': meson.project_source_root(),
})

subdir('check')
subdir('benchmarks')
subdir('fuzz')
