"""What is served beside the pages: headers, health and downloads. And what keeps it quick."""
