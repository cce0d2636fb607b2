"""`python -m hilbert_lang` is `hilc`."""

from hilbert_lang.cli import main

raise SystemExit(main())
