import type { SidebarsConfig } from "@docusaurus/plugin-content-docs";

const sidebar: SidebarsConfig = {
  apisidebar: [
    {
      type: "doc",
      id: "api/workspace-api",
    },
    {
      type: "category",
      label: "Auth",
      items: [
        {
          type: "doc",
          id: "api/create-token",
          label: "Create a token",
          className: "api-method post",
        },
      ],
    },
    {
      type: "category",
      label: "Users",
      items: [
        {
          type: "doc",
          id: "api/list-users",
          label: "List users",
          className: "api-method get",
        },
        {
          type: "doc",
          id: "api/create-user",
          label: "Create a user",
          className: "api-method post",
        },
        {
          type: "doc",
          id: "api/get-user",
          label: "Get a user",
          className: "api-method get",
        },
        {
          type: "doc",
          id: "api/update-user",
          label: "Update a user",
          className: "api-method patch",
        },
        {
          type: "doc",
          id: "api/delete-user",
          label: "Delete a user",
          className: "api-method delete",
        },
      ],
    },
  ],
};

export default sidebar.apisidebar;
