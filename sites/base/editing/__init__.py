"""What the services, pages and endpoints that change the inventory share."""
