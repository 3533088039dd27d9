"""Web Annotations: their model, their containers, and keeping, finding and publishing them."""
