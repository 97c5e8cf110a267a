foreach stage : ['base', 'algebra', 'read', 'table', 'calibrate', 'reduce', 'check', 'lower',
                 'solve', 'prove', 'advise', 'emit', 'explain', 'page', 'batch', 'cli']
  subdir(stage)
endforeach

core = declare_dependency(
  link_with: static_library('tailgen', sources, include_directories: includes,
                            dependencies: libraries),
  include_directories: includes,
  dependencies: libraries)
