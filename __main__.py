"""`python -m svdash`."""

from .launcher import main

raise SystemExit(main())
