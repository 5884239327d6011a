"""The desktop program and the command line. None of its modules is a public interface."""
