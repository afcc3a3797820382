"""What users can rely on, written as short sentences that a test can compare.

The stored list maps each subject, such as `design.DecoderRule.for_code()`, to its promises, such
as `iterations defaults to 20`. A later version may make more promises, and never fewer. Sentences
that start with `needs` run the other way: a later version may need less, and never more.

To list new names, arguments, flags and keys, run this in `tests/`:

    python -m helpers.promises

It only adds, and it writes nothing while a listed promise is broken. A new command, or a new class
with `to_json()`, first needs a sample in `outputs.py`.

Everything here goes through the public packages and `make_app`, so private modules may move.
"""
