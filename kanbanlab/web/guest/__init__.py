"""The process of one visitor's game. The server tells it what the room does, and the visitor only keys and clicks."""
