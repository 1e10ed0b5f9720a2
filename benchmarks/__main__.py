from benchmarks import drawing

drawing.run()
