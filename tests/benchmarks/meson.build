foreach name : ['render', 'analog', 'receiver', 'scope']
  if import('fs').exists(name + '.c')
  benchmark(name,
    executable('benchmark-' + name, name + '.c', 'timing.c',
      dependencies: [core_dep, check_dep, app_dep]),
    env: test_env, depends: plugin, timeout: 900, verbose: true)
  endif
endforeach
