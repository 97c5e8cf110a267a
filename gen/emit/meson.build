templates = files(
  '../../templates/CMakeLists.txt.in', '../../templates/Makefile.in',
  '../../templates/README.md.in', '../../templates/main.c.in', '../../templates/print.h.in',
  '../../templates/solver.c.in', '../../templates/solver.h.in',
  '../../templates/solver.py.in', '../../templates/solver.R.in')

sources += custom_target('embedded',
  input: [templates, runtime_headers, runtime_sources, files('../../LICENSE')],
  output: 'embedded.c',
  command: [find_program('sh'), files('embed.sh'), '@INPUT@'],
  capture: true)
sources += files('bindings.c', 'c_text.c', 'emit.c', 'folder.c', 'formulas.c', 'limits.c',
                 'members.c', 'model.c', 'params.c', 'parts.c', 'phrases.c', 'placed.c',
                 'programs.c', 'rows.c', 'starts.c', 'template.c')
