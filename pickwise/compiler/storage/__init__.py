"""Where routes keep their nodes, and how many they may make."""
