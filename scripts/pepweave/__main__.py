from pepweave.cli import main

main()
