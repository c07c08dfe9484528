"""What a request goes through before it costs a worker anything. Messages go in and come out; nothing is stored."""
