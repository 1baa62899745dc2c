"""Changes of a state that reach beyond the variable that was asked for.

- `instances`: adding, copying and removing the instances of a component;
- `suggestions`: letting the choices that are only suggested give way.
"""
