core_sources += files('cells.c', 'columns.c', 'grid.c', 'header.c', 'layout.c',
  'rows.c', 'table.c', 'times.c')
