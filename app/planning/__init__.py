"""One module a job: records in, solver problem, checked result out."""
