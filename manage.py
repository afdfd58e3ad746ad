#!/usr/bin/env python3
from testbank.cli import main

if __name__ == "__main__":
    main()
