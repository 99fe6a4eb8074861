example_dep = dependency('gstreamer-app-1.0', version: gst_req,
  required: get_option('examples'), include_type: 'system')
if example_dep.found()
  executable('variants', 'appsink/variants.c', dependencies: example_dep)
endif
