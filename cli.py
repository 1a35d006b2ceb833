"""Run the `rics` command from a checkout: `python cli.py --help`."""

from rics_neo4j.commands import main

if __name__ == "__main__":
    main()
