from xorc.cli.main import main

main()
