# orbitalctl
