suites = ['element', 'recordings', 'simulators', 'table', 'vcd']
shared = files('reading.c')
