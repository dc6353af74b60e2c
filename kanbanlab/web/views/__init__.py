"""The server's pages, as HTML. A page has parts that live.js asks for again and again, and puts in their places."""
