benchmarks = ['render', 'pipeline', 'analog', 'receiver', 'startup', 'files']
if cairo_dep.found()
  benchmarks += 'scope'
endif

foreach name : benchmarks
  benchmark(name,
    executable('benchmark-' + name, name + '.c', 'timing.c',
      dependencies: [core_dep, check_dep, app_dep]),
    env: test_env, depends: plugin, timeout: 900, verbose: true)
endforeach
