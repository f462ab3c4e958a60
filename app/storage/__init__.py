"""The project file: one SQLite database. SQLAlchemy and Alembic are imported nowhere else."""
