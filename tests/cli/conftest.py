from small_workspace import workspace as workspace
