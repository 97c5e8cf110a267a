sources += files('aside.c', 'columns.c', 'delimiter.c', 'grid.c', 'header.c', 'layout.c',
                 'numeral.c', 'record.c', 'skipped.c', 'spaces.c', 'table.c', 'wording.c')
