"""The tests that every module with our stream ports must pass: stalls, resets and wrong framing.

Nothing here knows what the module computes. A `Subject` supplies that.
"""
