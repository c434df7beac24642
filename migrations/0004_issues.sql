CREATE TABLE "claims" (
	"id" bigserial PRIMARY KEY NOT NULL,
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"user_id" bigint NOT NULL,
	"login" text NOT NULL,
	"is_granted" boolean NOT NULL,
	"was_assigned" boolean DEFAULT false NOT NULL,
	"label" text,
	"claimed_at" timestamp with time zone DEFAULT now() NOT NULL,
	"announced_at" timestamp with time zone,
	"active_at" timestamp with time zone DEFAULT now() NOT NULL,
	"reminded_at" timestamp with time zone,
	"ended_at" timestamp with time zone,
	"end_reason" text,
	"ended_by" text,
	"cleared_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "issue_terms" (
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"terms" text NOT NULL,
	CONSTRAINT "issue_terms_repository_id_number_pk" PRIMARY KEY("repository_id","number")
);
--> statement-breakpoint
CREATE TABLE "triage_labels" (
	"repository_id" bigint NOT NULL,
	"number" integer NOT NULL,
	"label" text NOT NULL,
	"role" text NOT NULL,
	"method" text NOT NULL,
	"confidence" real NOT NULL,
	"reason" text NOT NULL,
	"given_at" timestamp with time zone,
	CONSTRAINT "triage_labels_repository_id_number_label_pk" PRIMARY KEY("repository_id","number","label")
);
--> statement-breakpoint
CREATE TABLE "triage_lessons" (
	"repository_id" bigint PRIMARY KEY NOT NULL,
	"lessons" jsonb NOT NULL,
	"trained_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
ALTER TABLE "claims" ADD CONSTRAINT "claims_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "issue_terms" ADD CONSTRAINT "issue_terms_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "triage_labels" ADD CONSTRAINT "triage_labels_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "triage_lessons" ADD CONSTRAINT "triage_lessons_repository_id_repositories_id_fk" FOREIGN KEY ("repository_id") REFERENCES "public"."repositories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "claims_one_holder" ON "claims" USING btree ("repository_id","number") WHERE ended_at is null;--> statement-breakpoint
CREATE INDEX "claims_uncleared" ON "claims" USING btree ("repository_id","number") WHERE cleared_at is null;