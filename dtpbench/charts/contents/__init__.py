"""What a picture shows, and where."""
