"""The steps of a run. Each joins the methods of the layers below to a study."""
