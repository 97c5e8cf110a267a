project('tailgen', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(
  # Naming a standard, as _XOPEN_SOURCE does, would hide all else on macOS and the BSDs.
  '-D_DEFAULT_SOURCE',
  '-DTAILGEN_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
    '-Wformat=2', '-Wundef',
    # GCC 12 misreads FLINT's one-element array types.
    '-Wno-stringop-overflow', '-Wno-stringop-overread'),
  language: 'c')

# FLINT 3 contains Arb; FLINT 2 has it as a library of its own.
flint = [cc.find_library('flint'), cc.find_library('mpfr'), cc.find_library('gmp')]
if not cc.has_header('flint/arb.h')
  flint = [cc.find_library('flint-arb')] + flint
endif
libraries = flint + [
  cc.find_library('glpk'), cc.find_library('csv'), cc.find_library('m'),
  dependency('jansson'), dependency('threads'),
]
includes = include_directories('gen', 'runtime')

sources = []
subdir('runtime')
subdir('gen')

tailgen = executable('tailgen', 'gen/cli/main.c', dependencies: core, install: true)
install_man('docs/tailgen.1')
install_data('packaging/tailgen.bash', rename: 'tailgen',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')

if get_option('tests')
  generate_solver = [tailgen, 'gen', '@INPUT@', '-o', '@OUTDIR@']
  subdir('examples/browser')
  subdir('examples/firmware')
  subdir('examples/fragility')
  subdir('examples/risk_tool')
  subdir('tests')
endif
