from dant.cli.main import main

main()
