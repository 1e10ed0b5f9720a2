from cinema.cli.main import main

main()
