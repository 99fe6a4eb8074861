suites = ['element', 'framer', 'hacktv', 'messages', 'natural', 'roundtrip']
shared = files('picture.c', 'wave.c')
