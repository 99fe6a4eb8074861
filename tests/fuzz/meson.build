if not get_option('fuzzers').enabled()
  subdir_done()
endif

foreach name : ['modeline', 'ladder', 'separator', 'vcd', 'table', 'sigmf', 'wav']
  test('fuzz-' + name,
    executable('fuzz-' + name, name + '.c', dependencies: core_dep,
      link_args: '-fsanitize=fuzzer'),
    args: ['-seed=1', '-max_total_time=20'], suite: 'fuzz', timeout: 300,
    workdir: meson.current_build_dir())
endforeach
