"""Binary linear codes, each with a distance that is proved or published."""
