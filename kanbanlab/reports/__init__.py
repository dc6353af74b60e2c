"""Everything that a shell or a page prints. Users' text goes in as text, and never as markup."""
