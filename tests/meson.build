criterion = dependency('criterion')
test_args = ['-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
             '-DBUILD_DIR="@0@"'.format(meson.project_build_root())]

# One Criterion program holds every tests/unit/*.c.
unit_sources = run_command('sh', '-c', 'ls unit/*.c', check: true).stdout().split()
unit = executable('unit', unit_sources, c_args: test_args, dependencies: [core, criterion])
test('unit', unit, depends: tailgen, timeout: 3000)

subdir('bench')
subdir('firmware')
subdir('fuzz')
