"""The offer: a channel and a spot together, with the filters that they take, for a draft or through the API."""
