from kanbanlab.cli.main import main

main()
