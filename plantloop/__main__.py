from plantloop.cli import main

main()
