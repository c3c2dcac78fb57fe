"""Values shared by every layer. Nothing here reads files or knows of Qt."""
