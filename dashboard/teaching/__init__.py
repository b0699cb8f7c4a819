"""What a lecturer makes: talks, their exports, and exercises."""
