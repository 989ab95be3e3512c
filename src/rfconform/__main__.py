from rfconform.cli import main

main()
