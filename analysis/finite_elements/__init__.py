"""A second opinion on the closed form: the layered column as a plane-stress continuum."""
