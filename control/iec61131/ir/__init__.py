"""The typed intermediate representation that every language lowers to and every engine runs."""
