suites = ['command']
