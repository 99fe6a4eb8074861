core_sources += files('choice.c', 'nicks.c', 'plan.c')
