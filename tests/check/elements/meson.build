suites = ['caps', 'events', 'input', 'presets']

# A sanitizer reserves more address space than the limits would leave.
if get_option('b_sanitize') == 'none' and host_machine.system() == 'linux'
  suites += 'memory'
endif
