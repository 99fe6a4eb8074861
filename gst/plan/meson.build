core_sources += files('board.c', 'choice.c', 'nicks.c', 'plan.c',
  'videocaps.c')
