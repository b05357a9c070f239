from gadget_design.cli.main import main

main()
